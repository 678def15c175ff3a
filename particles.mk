# Predicted modes against simulations of sampled particles; see docs/particles.md.

PARTICLES_OUT ?= runs/particles
REBOUND_OUT ?= runs/rebound
REBOUND_SPEC := configs/kuzmin_softened.yaml
REBOUND_RUN = $(REBOUND_OUT)/kuzmin_softened

.PHONY: particles particles-image onset snapshots rebound live live-image

particles: $(INSTALLED)
	$(PYTHON) -m benchmarks.particles $(PARTICLES_OUT)

onset: $(INSTALLED)
	$(PYTHON) -m benchmarks.onset

snapshots: $(INSTALLED)
	$(PYTHON) -m benchmarks.snapshots

rebound: $(INSTALLED)
	$(PIP_INSTALL) 'rebound>=5'
	$(PYTHON) -m discmodes sample $(REBOUND_SPEC) --particles 1e5 --mode 1 --amplitude 0.02 --out $(REBOUND_OUT)
	$(PYTHON) benchmarks/with_rebound.py $(REBOUND_RUN)
	$(PYTHON) -m discmodes measure $(REBOUND_SPEC) $(REBOUND_RUN)/snapshots --out $(REBOUND_OUT)

particles-image: particles
	cp $(PARTICLES_OUT)/simulation.png docs/images/simulation.png

live: $(INSTALLED)
	$(PYTHON) -m benchmarks.live $(PARTICLES_OUT)

live-image: live
	cp $(PARTICLES_OUT)/live_simulation.png docs/images/live_simulation.png
