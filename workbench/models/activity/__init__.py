"""Activity models: a liquid's excess Gibbs energy, and the vapour that goes with it."""
