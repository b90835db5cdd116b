# Rules that run an optimisation through fvsa's stage commands. Save them with
# `fvsa rules > fvsa.mk`, set the variables below, and `include fvsa.mk`.
# For GNU Make 3.81 or later; `make optimize` builds $(OUT)/result.json.
#
#   CONFIG         the problem file; leave it out to go on with OUT's own
#   OUT            the run directory; by default runs/ and the name of CONFIG
#   FVSA_SET       overrides of CONFIG, as words of the form key=value
#   FVSA_STRICT    1 to fail unless the result is sound, even if it is up to date
#   FVSA           the program
#   FVSA_REQUIRES  targets to build first, such as that program
#
# FVSA_ASSEMBLE, FVSA_SOLVE, FVSA_SELINV, FVSA_SENSITIVITY, FVSA_FILTER and
# FVSA_UPDATE each swap a stage. The command is called as `COMMAND OUT --iter N`,
# and any file that it names, such as a script, becomes a prerequisite.

ifndef FVSA_ITER
# ------------------------------------------------------------------ The whole run

fvsa_rules := $(lastword $(MAKEFILE_LIST))

FVSA             ?= fvsa
FVSA_ASSEMBLE    ?= $(FVSA) assemble
FVSA_SOLVE       ?= $(FVSA) solve
FVSA_SELINV      ?= $(FVSA) selinv
FVSA_SENSITIVITY ?= $(FVSA) sensitivity
FVSA_FILTER      ?= $(FVSA) filter
FVSA_UPDATE      ?= $(FVSA) update
OUT              ?= $(if $(CONFIG),runs/$(basename $(notdir $(CONFIG))))

.PHONY: optimize fvsa-iterations

fvsa_out := $(patsubst %/,%,$(OUT))
fvsa_unfit := $(strip $(filter-out 0 1,$(words $(CONFIG)) $(words $(OUT))) \
	$(foreach c,= : % ; * ? | \ ' " ` ( ) [ ] < > & $$,$(findstring $c,$(CONFIG)$(OUT))))

ifeq ($(fvsa_out),)
optimize:
	$(error name a problem: make optimize CONFIG=problem.toml OUT=runs/name)
else ifneq ($(fvsa_unfit),)
optimize:
	$(error Make cannot handle a space or any of = : % ; * ? | \ ' " ` ( ) [ ] < > & $$ in CONFIG or OUT)
else

fvsa_quote     = '$(subst ','\'',$1)'
fvsa_overrides = $(foreach setting,$(FVSA_SET),--set $(call fvsa_quote,$(setting)))

optimize: $(fvsa_out)/result.json

$(fvsa_out)/problem.toml: $(CONFIG) | $(FVSA_REQUIRES)
ifdef CONFIG
	$(FVSA) mesh $(CONFIG) --out $(fvsa_out) --replace $(fvsa_overrides)
endif

# Any file of the run may be a goal, or a prerequisite of a rule of yours.
$(addprefix $(fvsa_out)/,result.json best.png best.parquet best.arrow history.parquet history.arrow): fvsa-iterations ;
$(fvsa_out)/mesh/%: fvsa-iterations ;
$(fvsa_out)/final/%: fvsa-iterations ;
$(fvsa_out)/iter/%: fvsa-iterations
	@test -e $@ || { echo "the run has no $@" >&2; exit 1; }
.PRECIOUS: $(fvsa_out)/mesh/% $(fvsa_out)/final/% $(fvsa_out)/iter/% $(fvsa_out)/problem.toml \
	$(addprefix $(fvsa_out)/,result.json best.png best.parquet best.arrow history.parquet history.arrow)

# If all goals belong to iterations, the run need go no further than the last of them.
fvsa_until := $(if $(filter-out $(fvsa_out)/iter/%,$(or $(MAKECMDGOALS),all)),,$(firstword \
	$(subst /, ,$(lastword $(sort $(MAKECMDGOALS:$(fvsa_out)/iter/%=%))))))
fvsa_switches = $(filter-out --% -I% -O%,$(filter -%,$(MFLAGS)))
fvsa_dry_run  = $(findstring n,$(fvsa_switches))$(findstring q,$(fvsa_switches))

fvsa-iterations: export fvsa_program     = $(FVSA)
fvsa-iterations: export fvsa_assemble    = $(FVSA_ASSEMBLE)
fvsa-iterations: export fvsa_solve       = $(FVSA_SOLVE)
fvsa-iterations: export fvsa_selinv      = $(FVSA_SELINV)
fvsa-iterations: export fvsa_sensitivity = $(FVSA_SENSITIVITY)
fvsa-iterations: export fvsa_filter      = $(FVSA_FILTER)
fvsa-iterations: export fvsa_update      = $(FVSA_UPDATE)

# Nobody knows the number of iterations in advance. So `fvsa drive` locks the
# directory and calls Make on the rules below, once for each, until the update stops.
fvsa-iterations: $(fvsa_out)/problem.toml | $(FVSA_REQUIRES)
	@$(FVSA) drive $(fvsa_out) $(if $(CONFIG),--problem $(CONFIG) $(fvsa_overrides)) \
		$(if $(fvsa_until),--until $(fvsa_until)) $(if $(fvsa_dry_run),--dry-run) \
		$(if $(filter-out 0,$(FVSA_STRICT)),--strict) \
		-- $(MAKE) --no-print-directory -r -f $(fvsa_rules)

endif
else
# ------------------------------------------------------------------ One iteration

this     = $(FVSA_DIR)/iter/$(FVSA_THIS)/$1.$(FVSA_FORMAT)
next     = $(FVSA_DIR)/iter/$(FVSA_NEXT)/$1.$(FVSA_FORMAT)
previous = $(if $(FVSA_PREVIOUS),$(FVSA_DIR)/iter/$(FVSA_PREVIOUS)/$1.$(FVSA_FORMAT))

fvsa_mesh := $(wildcard $(FVSA_DIR)/mesh/*.$(FVSA_FORMAT))

# A stage's command, and the files besides tables that its output depends on.
command = $(value fvsa_$1) $(FVSA_DIR) --iter $(FVSA_ITER)
sources = $(fvsa_mesh) $(foreach file,$(wildcard $(filter-out $(value fvsa_program) %*,$(value fvsa_$1))),$(if $(wildcard $(file)/.),,$(file)))

.DELETE_ON_ERROR:
.PHONY: undecided

$(call this,step): $(call this,topology) $(call this,displacement) $(call this,sensitivity) $(call this,filtered) \
		$(call previous,topology) $(call previous,step) $(call sources,update) $(if $(FVSA_DECIDE),undecided)
	@rm -f $(call next,topology)
	$(call command,update)

$(call this,filtered): $(call this,topology) $(call this,sensitivity) $(call previous,filtered) $(call sources,filter)
	$(call command,filter)

$(call this,sensitivity): $(call this,topology) $(call this,displacement) $(if $(FVSA_INVERSE),$(call this,inverse)) \
		$(call previous,step) $(call sources,sensitivity)
	$(call command,sensitivity)

$(call this,inverse): $(call this,stiffness) $(call sources,selinv)
	$(call command,selinv)

$(call this,displacement): $(call this,stiffness) $(call sources,solve)
	$(call command,solve)

$(call this,stiffness): $(call this,topology) $(call sources,assemble)
	$(call command,assemble)

# Make 3.81 sees whole seconds only, so `fvsa drive` names the tables that it would overlook.
$(foreach table,$(FVSA_STALE),$(call this,$(table))): undecided

ifeq ($(FVSA_KEEP),vectors)
.INTERMEDIATE: $(call this,stiffness) $(call this,inverse)
endif

endif
