"""Sample the posterior with emcee's differential-evolution move, in blocks that each have their own seed."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import emcee
import numpy as np
from scipy.optimize import minimize

from riskproj.arrays import Floats
from riskproj.assessment.checkpoint import Block, Checkpoint
from riskproj.assessment.data import Data
from riskproj.assessment.model import Model
from riskproj.assessment.posterior import log_posterior
from riskproj.errors import InputError

Density = Callable[[Floats], Floats]
KEPT_PER_BLOCK = 10
_NECK = -3.0


@dataclass(frozen=True, eq=False)
class Chain:
    """The walkers after warm-up."""

    positions: Floats
    """(kept step, walker, coordinate)."""
    acceptance: float


def sample(model: Model, data: Data, checkpoint: Checkpoint, report: Callable[[int, int], None]) -> Chain:
    """Run the blocks that `checkpoint` lacks, calling `report(steps done, steps in all)` on the way."""
    sampler = model.settings.sampler
    density = partial(log_posterior, model=model, data=data)
    first, last = sampler.warm_up // sampler.thin, (sampler.warm_up + sampler.steps) // sampler.thin
    count, steps = -(-last // KEPT_PER_BLOCK), KEPT_PER_BLOCK * sampler.thin
    stored = [checkpoint.load(number) for number in range(count)]
    blocks: list[Block] = []
    for number, block in enumerate(stored):
        if block is None:
            report(number * steps, count * steps)
            rng = np.random.default_rng([sampler.seed, 0, number])
            start = blocks[-1].positions[-1] if blocks else _start(density, model, rng)
            block = _run_block(density, start, sampler.thin, rng)
            checkpoint.save(number, block)
        blocks.append(block)
    report(count * steps, count * steps)
    acceptance = np.mean([block.acceptance for block in blocks[first // KEPT_PER_BLOCK :]])
    return Chain(np.concatenate([block.positions for block in blocks])[first:last], float(acceptance))


def _run_block(density: Density, start: Floats, thin: int, rng: np.random.Generator) -> Block:
    sampler = emcee.EnsembleSampler(*start.shape, density, moves=emcee.moves.DEMove(), vectorize=True)
    sampler.log_prob_fn = density  # emcee's own wrapper prints a traceback when the user interrupts
    # emcee takes only the older kind of generator.
    random_state = np.random.RandomState(rng.integers(2**32, size=4)).get_state()
    sampler.run_mcmc(emcee.State(start, random_state=random_state), KEPT_PER_BLOCK, thin_by=thin)
    return Block(sampler.get_chain(), float(sampler.acceptance_fraction.mean()))


def _start(density: Density, model: Model, rng: np.random.Generator) -> Floats:
    """Scatter the walkers round the mode, which is sought from the priors' medians."""
    guess = np.zeros((len(model.names), 1))
    asymptotes = [component.recruitment.asymptote_bn.median for component in model.settings.components]
    model.log_recruits(guess)[:] = np.log(asymptotes)[:, None]
    if not np.isfinite(density(guess.T)).all():
        raise InputError("the model cannot be run at the priors' medians; check the units of priors and data")
    mode = _mode(density, guess[:, 0])
    # The density can peak where recruits hug their curve and σ is tiny. That neck holds next to no
    # probability, but walkers that start in it can stick, so then σ is held at its prior median.
    is_sigma = np.char.startswith(model.names, "recruitment_sigma.")
    if (mode[is_sigma] < _NECK).any():
        mode = _mode(density, guess[:, 0], [(0, 0) if held else (None, None) for held in is_sigma])
    # Rounding keeps an optimiser's last digits, which differ between libraries, out of the chain.
    return mode.round(1) + 0.1 * rng.standard_normal((model.settings.sampler.walkers, mode.size))


def _mode(density: Density, guess: Floats, bounds: list | None = None) -> Floats:
    return minimize(_cost_and_gradient, guess, (density,), "L-BFGS-B", jac=True, bounds=bounds).x


def _cost_and_gradient(point: Floats, density: Density, step: float = 1e-6) -> tuple[float, Floats]:
    cost = np.minimum(-density(np.vstack([point, point + step * np.eye(point.size)])), 1e30)
    return cost[0], (cost[1:] - cost[0]) / step
