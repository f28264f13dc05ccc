# The monthly job. Drop an export into exports/ and run make. The results of each month stay in
# results/, and a step that fails leaves its old file as it was. Run it once by hand; then, for cron:
#
#   0 6 * * *  make -s -C "$HOME/road-safety"
#
# It prints only when there is news or trouble, so that is when cron sends mail.
SHELL := bash
.SHELLFLAGS := -euo pipefail -c

ROADS := roads.geojson
# If there is such a file of finished works, the report says whether they helped.
WORKS := $(wildcard works.csv)
# Your city's choices, if it needs any; see lnet(7).
SETTINGS := $(wildcard settings.toml)
CONFIG := $(if $(SETTINGS),--config $(SETTINGS))
SEARCH := $(or $(CONFIG),--months 36)
# An export that loses more than this share of its rows stops the job. Left blank, it is twice the
# share that the exports before it lost, plus 0.05.
MAX_DROPPED :=

# cron's PATH is short, so the folder in which the programs were last found is remembered.
PROGRAMS := $(shell mkdir -p work; if found=$$(type -P lnet-build); then \
    dirname "$$(realpath -s "$$found")" >work/programs; fi; cat work/programs)
export PATH := $(PROGRAMS):$(PATH)

# Every file in exports/ is one, but for a shapefile's companions, notes and editors' copies.
# The list is rewritten only when one is added, changed or removed.
OTHERS := .*/([.~].*|readme.*)|.*(~|\.(dbf|shx|prj|cpg|qix|sbn|sbx|qmd|shp\.xml|gfs|xsd|md|pdf))
$(shell find -L exports -maxdepth 1 -regextype egrep -type f ! -iregex '$(OTHERS)' -printf '%p\t%s %T@\n' | \
    LC_ALL=C sort >work/found; cmp -s work/found work/exports || cp work/found work/exports)
READ_EXPORTS := mapfile -t exports < <(cut -f1 work/exports)

# Results are named after the last export, so name those to sort by date, as 2025-12.csv does.
MONTH := $(shell tail -n 1 work/exports | cut -f1 | sed -E 's|.*/||; s/(\.[[:alpha:]]+)+$$//; s/[^[:alnum:]._-]/_/g')
NOW := results/$(MONTH)
PREVIOUS := $(lastword $(filter-out $(NOW)/%,$(sort $(wildcard results/*/hotspots.json))))

ifeq ($(PROGRAMS),)
$(error lnet-build is not on the PATH; run make once from a shell that has it)
else ifeq ($(MONTH),)
$(error put the accident exports in exports/)
endif

all: $(NOW)/hotspots.csv $(NOW)/hotspots.gpkg $(NOW)/corridors.gpkg $(if $(WORKS),$(NOW)/effect.csv) $(NOW)/report.html

# Says how the files are read and, if there is no settings.toml, writes one.
check:
	$(READ_EXPORTS); lnet-build --check $(ROADS) "$${exports[@]}" $(or $(CONFIG),-o settings.toml)

# Each export is first tried alone, so that good years cannot hide a bad month.
work/accidents.json: work/exports $(ROADS) $(SETTINGS)
	$(READ_EXPORTS); rows=0 dropped=0; \
	for file in "$${exports[@]}"; do \
	    limit=$$(LC_ALL=C awk "BEGIN { print $$rows ? 2 * $$dropped / $$rows + 0.05 : 1 }"); \
	    [[ $$limit == 0.* ]] || limit=1; \
	    lnet-build -q $(ROADS) "$$file" $(CONFIG) --max-dropped $(or $(MAX_DROPPED),$$limit) \
	        --rejects "work/$${file##*/}.rejects.csv" --summary -o work/summary.json; \
	    [[ $$(<work/summary.json) =~ \"events\":([0-9]+),\"dropped\":([0-9]+) ]]; \
	    rows=$$((rows + BASH_REMATCH[1] + BASH_REMATCH[2])) dropped=$$((dropped + BASH_REMATCH[2])); \
	done; \
	lnet-build -q $(ROADS) "$${exports[@]}" $(CONFIG) -o $@

# Status 3 means news. What has been said of this month is kept, so that a rerun does not repeat it.
$(NOW)/hotspots.json: work/accidents.json Makefile
	@mkdir -p $(@D) && touch work/$(MONTH).said
	lnet-hotspots $< $(SEARCH) $(if $(PREVIOUS),--previous $(PREVIOUS) --exit-if-new) -o $@ >/dev/null 2>work/messages || \
	    [[ $$? == 3 ]] || { cat work/messages >&2; false; }
	@awk '{ key = $$0; sub(/ is (new|rising): .*/, "", key) } FILENAME != "work/messages" { said[key]; next } \
	    / warning: | is (new|rising): / && !(key in said) { print; print >>"work/$(MONTH).said" }' work/$(MONTH).said work/messages

$(NOW)/hotspots.csv $(NOW)/hotspots.gpkg: $(NOW)/hotspots.json
	lnet-export -q hotspots $< -o $@

# These continue the study of lnet-hotspots, but the works are judged on all the years.
work/findings.json: $(NOW)/hotspots.json $(WORKS)
	lnet-risk -q $< $(CONFIG) | lnet-corridors -q $(CONFIG) $(if $(WORKS),| lnet-effect -q --treated $(WORKS) --months 1200 $(CONFIG)) -o $@

$(NOW)/corridors.gpkg $(NOW)/effect.csv: work/findings.json
	lnet-export -q $(basename $(@F)) $< -o $@

$(NOW)/report.html: work/findings.json
	lnet-plot -q $< -o $@

.PHONY: all check
