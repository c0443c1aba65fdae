"""Whether other figures of the policy would change the advice."""
