"""Monte Carlo sweeps: their points, trials, workers, result files and plots."""
