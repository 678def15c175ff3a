# Predicted modes against simulations of sampled particles; see docs/particles.md.

PARTICLES_OUT ?= runs/particles

.PHONY: particles particles-image onset

particles: $(INSTALLED)
	$(PYTHON) -m benchmarks.particles $(PARTICLES_OUT)

onset: $(INSTALLED)
	$(PYTHON) -m benchmarks.onset

particles-image: particles
	cp $(PARTICLES_OUT)/simulation.png docs/images/simulation.png
