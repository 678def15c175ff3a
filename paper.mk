# The figures and tables of Polyachenko & Just 2015; see docs/paper.md.
# Targets that share a spec share its artifacts, which the store lets only one process compute.

PAPER_OUT ?= runs
PAPER_ITEMS := fig1 fig2 fig3 fig4 fig5 fig6 table1 table2 findings
PAPER_CODE := $(wildcard paper/*.py discmodes/*.py discmodes/*/*.py discmodes/*/*/*.py)
paper_files = $(foreach item,$(1),$(PAPER_OUT)/paper/$(item).pdf $(PAPER_OUT)/paper/$(item).png)
paper_specs = $(patsubst %,configs/paper/%.yaml,$(1))

.PHONY: paper images $(PAPER_ITEMS)
paper: $(PAPER_ITEMS)
$(PAPER_ITEMS): %: $(call paper_files,%)

$(call paper_files,fig1 fig2): $(call paper_specs,exponential)
$(call paper_files,fig3 fig4): $(call paper_specs,toomre_zang)
$(call paper_files,fig5): $(call paper_specs,milky_way milky_way_bulge)
$(call paper_files,fig6): $(call paper_specs,milky_way)
$(call paper_files,table1): $(call paper_specs,table1)
$(call paper_files,table2): $(call paper_specs,table2)
$(call paper_files,findings): $(call paper_specs,exponential toomre_zang milky_way milky_way_m1)

# A pattern rule makes both of its targets at once, in every version of make.
$(call paper_files,%): $(PAPER_CODE) $(INSTALLED)
	$(PYTHON) -m paper $* --out $(PAPER_OUT)

images: fig1 fig2 fig3 fig4 fig5 fig6
	$(PYTHON) -m paper.images $(PAPER_OUT)
