name: stored
model: {kind: exponential, L0: 0.1, retrograde: false, N: 6, lambda: 1.0, Sigma_s: 0.42}
m: 2
method:
- {kind: pme, label: pme}
- {kind: ecb, label: ecb, j_max: 7, b: 1.5}
grid: {N_J: 24, N_e: 4, R_min: 0.2, R_max: 6.0}
l_range: [-2, 2]
softening: 0.0
eig: {solver: search, gamma_min: 0.3}
tolerance: 0.01
budget: {seconds: 120.0, memory_gb: 2.0}
