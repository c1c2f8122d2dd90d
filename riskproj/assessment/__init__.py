"""Make posterior draws: fit an age-structured model with emcee, and match draws to published risks."""
