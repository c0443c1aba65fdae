"""Each lifetime gets a posterior over five families, from its lives as the joint model weighs them."""
