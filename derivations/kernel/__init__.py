"""The trusted base: statements, hypotheses, proof rules and verdicts."""
