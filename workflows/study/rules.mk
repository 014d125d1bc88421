# The rules of a study. start_make.sh runs them inside the study's folder, with lists that have been checked.
# ../Snakefile has the same rules.

specimens := $(foreach size,$(SIZES),$(foreach seed,$(SEEDS),$(size)/seed-$(seed)))
tests := $(foreach specimen,$(specimens),$(addprefix $(specimen)/,$(CONFINEMENTS)))
posts := $(tests:=/post.h5)

size = $(word 1,$(subst /, ,$@))
seed = $(patsubst seed-%,%,$(word 2,$(subst /, ,$@)))
confinement = $(word 3,$(subst /, ,$@))

SHELL := bash
.SHELLFLAGS := -o pipefail -c
.PHONY: all
all: report.html scale.csv $(posts) $(tests:=/curves.csv)

# These are large. Once deleted, they are made again only if something needs them.
.SECONDARY: $(specimens:=/lattice.h5) $(tests:=/run.h5)

inputs/mesh.toml inputs/test.toml inputs/scale.txt: inputs/%: .requested/%
	@mkdir -p inputs
	cp $< $@.partial && mv $@.partial $@

$(specimens:=/lattice.h5): inputs/mesh.toml
	@mkdir -p $(@D)
	mldpm-gen $< --set specimen.diameter=$(size) --set specimen.seed=$(seed) | mldpm-dual -o $@

# With exec, the SIGTERM that Make passes on reaches the solver, which then saves its checkpoint.
.SECONDEXPANSION:
$(tests:=/run.h5): $$(dir $$(@D))lattice.h5 inputs/test.toml
	@mkdir -p $(@D)
	exec mldpm-run $< --case inputs/test.toml --set test.effective_confinement=$(confinement) \
	    --checkpoint $(@D)/run.checkpoint --checkpoint-every "$$CHECKPOINT_EVERY" $(STUDY_QUIET) -o $@

%/post.h5 %/curves.csv: %/run.h5
	mldpm-post $< -o $*/post.h5 --csv $*/curves.csv >/dev/null

# A pattern, because that is how a Make before 4.3 is told that one command writes two files.
scale%h5 scale%csv: inputs/scale.txt $(posts)
	mldpm-scale $(posts) --predict-radius "$$(head -n 1 $<)" $$(sed -n '/^--past-peak /p' $<) \
	    -o scale.h5 --csv scale.csv

report.html: scale.h5
	mldpm-report $< -o $@
