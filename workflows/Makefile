# A whole study: every size, seed and confinement of one case, then the fits and the report.
#
#   make -j8 -f workflows/Makefile OUT=results CASE=rock.toml SIZES="0.5mm 0.8mm" SEEDS="1 2"
#
# The defaults are the study of Li et al. (2018). docs/studies.md is the manual, and study/rules.mk has the rules.

OUT = results
CASE =
SIZES = 0.5mm 0.8mm 1.2mm 1.6mm
SEEDS = 1 2 3
CONFINEMENTS = 2.8MPa 9.3MPa 14.5MPa
SLIP_PAST_PEAK =
PAST_PEAK =
RADIUS = 12.7mm
CORES =
CHECKPOINT_EVERY = 5min

# Make cannot spell every path in a rule. So the settings travel unexpanded through the environment, to a
# second Make that works inside OUT.
settings := OUT CASE SIZES SEEDS CONFINEMENTS SLIP_PAST_PEAK PAST_PEAK RADIUS CORES CHECKPOINT_EVERY
# What else the command line sets is a misspelt setting, unless it comes from a Make that calls this one.
given := $(foreach name,$(.VARIABLES),$(if $(filter command,$(origin $(name))),$(name)))
export STUDY_UNKNOWN := $(if $(filter 0,$(MAKELEVEL)),$(filter-out $(settings) PATH SHELL TMPDIR OMP_%,$(given)))
export STUDY_SETTINGS := $(settings)
$(foreach name,$(settings),$(eval override export $(name) := $$(value $(name))))
MAKEOVERRIDES =
export STUDY_MAKEFILE := $(MAKEFILE_LIST)
export STUDY_GOAL = $@

MAKEFLAGS += --no-builtin-rules
.DEFAULT_GOAL := all
.NOTPARALLEL:
.PHONY: always
%:: always
	@exec "$$(dirname -- "$$STUDY_MAKEFILE")/study/start_make.sh" $(MAKE)

# Keeps the rule above from being tried on this file.
space := $() $()
$(subst $(space),\ ,$(STUDY_MAKEFILE)): ;
