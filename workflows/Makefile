# A whole study: every size, seed and confinement of one case, then the fits and the report.
#
#   make -j8 -f workflows/Makefile OUT=results CASE=rock.toml SIZES="0.5mm 0.8mm" SEEDS="1 2"
#
# What neither the command nor the case sets is as in the study of Li et al. (2018). docs/studies.md is the manual.
# The rules come from the plan of mldpm-study, which the Snakefile follows too.

# Make cannot spell every path in a rule. So the settings travel unexpanded through the environment, to a
# second Make that works inside OUT.
settings := OUT CASE SIZES SEEDS CONFINEMENTS SWEEP VALUES SLIP_PAST_PEAK PAST_PEAK RADIUS CORES CHECKPOINT_EVERY \
            TABLE CLOSURE SLIP NORMAL_STRESS FRACTURE_SPACING
# What else the command line sets is a misspelt setting, unless it comes from a Make that calls this one.
given := $(foreach name,$(.VARIABLES),$(if $(filter command,$(origin $(name))),$(name)))
unknown := $(if $(filter 0,$(MAKELEVEL)),$(filter-out $(settings) PATH SHELL TMPDIR OMP_%,$(given)))
# With make -e, the environment gives settings too.
from_environment := $(if $(findstring e,$(filter-out -%,$(firstword $(MAKEFLAGS)))),$(.VARIABLES))
export STUDY_GIVEN := $(unknown) $(filter $(settings),$(given) $(from_environment))
$(foreach name,$(settings),$(eval override export $(name) := $$(value $(name))))
MAKEOVERRIDES =
export STUDY_MAKEFILE := $(MAKEFILE_LIST)
export STUDY_GOAL = $@

MAKEFLAGS += --no-builtin-rules
.DEFAULT_GOAL := all
.NOTPARALLEL:
.PHONY: always
%:: always
	@exec "$$(dirname -- "$$STUDY_MAKEFILE")/study/start.sh" make $(MAKE)

# Keeps the rule above from being tried on this file.
space := $() $()
$(subst $(space),\ ,$(STUDY_MAKEFILE)): ;
