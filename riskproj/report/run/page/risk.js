// Weights, risks and limits, as riskproj/risk/ works them out. A browser test holds the two equal.
// Arrays run over trajectories, in the shape (scenarios, draws, repeats), with the draws in chain order.
"use strict";

const sum = (values) => values.reduce((total, value) => total + value, 0);
const largest = (values) => values.reduce((a, b) => Math.max(a, b), -Infinity);
const smallest = (values) => values.reduce((a, b) => Math.min(a, b), Infinity);
const risingOrder = (values) =>
  Uint32Array.from(values.keys()).sort((a, b) => (values[a] > values[b]) - (values[a] < values[b]));

// The largest min(n / 5, 3 √n) weights, and Zhang and Stephens's fit of a generalised Pareto to them.
function paretoTail(weights) {
  const count = weights.length, size = Math.min(Math.ceil(Math.min(count / 5, 3 * Math.sqrt(count))), count - 1);
  const cutoff = weights.slice().sort()[count - size - 1];
  const excess = weights.filter((weight) => weight > cutoff).sort().map((weight) => weight - cutoff);
  if (new Set(excess).size < 5) return null;
  const n = excess.length, points = 30 + Math.floor(Math.sqrt(n));
  const quartile = Math.max(excess[Math.floor(n / 4 + 0.5) - 1], 1e-290);
  const shape = (theta) => sum(excess.map((x) => Math.log1p(-theta * x))) / n;
  const thetas = Array.from({ length: points }, (_, j) => 1 / excess[n - 1] + (1 - Math.sqrt(points / (j + 0.5))) / (3 * quartile))
    .filter((theta) => theta !== 0);
  const profile = thetas.map((theta) => { const k = shape(theta); return n * (Math.log(-theta / k) - k - 1); });
  const peak = largest(profile), shares = profile.map((value) => Math.exp(value - peak));
  const best = sum(thetas.map((theta, j) => theta * shares[j])) / sum(shares), k = shape(best);
  return { k: (n * k + 10 * 0.5) / (n + 10), scale: -k / best, cutoff };
}

// What to multiply each weight by, so that the tail becomes the fitted one's quantiles. Ties share theirs.
function smoothingFactors(weights, { k, scale, cutoff }) {
  const tail = weights.filter((weight) => weight > cutoff).sort(), quantiles = new Map();
  tail.forEach((weight, rank) => {
    const logSurvival = Math.log1p(-(rank + 0.5) / tail.length);
    const quantile = scale * (k ? Math.expm1(-k * logSurvival) / k : -logSurvival);
    if (!quantiles.has(weight)) quantiles.set(weight, []);
    quantiles.get(weight).push(Math.min(cutoff + quantile, tail[tail.length - 1]));
  });
  return weights.map((weight) => (weight > cutoff ? sum(quantiles.get(weight)) / quantiles.get(weight).length / weight : 1));
}

// |Fourier transform|² of real values whose count is a power of 2, and the transform's real part.
function fourier(values) {
  const n = values.length, real = new Float64Array(n), imaginary = new Float64Array(n);
  for (let i = 0, j = 0; i < n; i++) {
    real[j] = values[i];
    for (let bit = n >> 1; bit && !((j ^= bit) & bit); bit >>= 1);
  }
  for (let half = 1; half < n; half *= 2) {
    for (let k = 0; k < half; k++) {
      const cos = Math.cos((Math.PI * k) / half), sin = -Math.sin((Math.PI * k) / half);
      for (let a = k, b = k + half; b < n; a += 2 * half, b += 2 * half) {
        const x = real[b] * cos - imaginary[b] * sin, y = real[b] * sin + imaginary[b] * cos;
        real[b] = real[a] - x; imaginary[b] = imaginary[a] - y;
        real[a] += x; imaginary[a] += y;
      }
    }
  }
  return { real, power: real.map((x, i) => x * x + imaginary[i] ** 2) };
}

// τ = 1 + 2 Σ ρ of a centred series, summed in pairs of lags while those stay positive and falling; at least 1.
function autocorrelationTime(series) {
  if (series.length < 4 || series.every((value) => value === 0)) return 1;
  const padded = new Float64Array(2 ** Math.ceil(Math.log2(2 * series.length)));
  padded.set(series);
  const covariance = fourier(fourier(padded).power).real;
  let total = 0, pair = Infinity;
  for (let lag = 0; lag + 1 < series.length; lag += 2) {
    pair = Math.min(pair, (covariance[lag] + covariance[lag + 1]) / covariance[0]);
    if (!(pair > 0)) break;
    total += pair;
  }
  return Math.max(2 * total - 1, 1);
}

class Weights {
  constructor(logs, settings) {
    const peak = largest(logs);
    this.settings = settings;
    this.values = logs.map((value) => Math.exp(value - peak));
    const byDraw = this.sumByDraw(this.values), tail = paretoTail(byDraw);
    if (settings.smooth && tail) {
      const factors = smoothingFactors(byDraw, tail);
      this.values = this.values.map((value, i) => value * factors[this.drawOf(i)]);
    }
    this.total = sum(this.values);
    this.effectiveDraws = this.total ** 2 / sum(this.sumByDraw(this.values).map((value) => value * value));
    this.paretoK = tail && tail.k;
    this.reliable = this.effectiveDraws >= settings.fewestEffective && (!tail || tail.k <= settings.highestK);
  }

  drawOf(trajectory) {
    return Math.floor(trajectory / this.settings.repeats) % this.settings.draws;
  }

  sumByDraw(values) {
    const sums = new Float64Array(this.settings.draws);
    values.forEach((value, i) => { sums[this.drawOf(i)] += value; });
    return sums;
  }

  // The draws at one place in each member of an ensemble share their random numbers, so they are added up.
  sumByPlace(values, each = 1) {
    const { members, draws } = this.settings, ends = [...members.slice(1), draws];
    const sums = new Float64Array(each * largest(members.map((first, m) => ends[m] - first)));
    members.forEach((first, m) => values.subarray(each * first, each * ends[m]).forEach((z, i) => { sums[i] += z; }));
    return sums;
  }

  mean(values) {
    return values.reduce((total, value, i) => total + value * this.values[i], 0) / this.total;
  }

  // sqrt(τ Σ z²), with z = Σ W (x − mean) over a draw's trajectories.
  standardError(values) {
    const mean = this.mean(values), each = values.map((x, i) => this.values[i] * (x - mean));
    const influence = this.sumByPlace(this.sumByDraw(each));
    const { ordered, alongChains } = this.settings;
    const series = alongChains ? Float64Array.from(alongChains, (row) => influence[row]) : influence;
    const time = ordered ? autocorrelationTime(series) : 1;
    const within = this.varianceWithin(each, influence);
    return Math.sqrt(Math.max(time * sum(influence.map((z) => z * z)), within)) / this.total;
  }

  // A few draws show the error poorly, so it is at least what the spread among each one's trajectories gives.
  varianceWithin(each, totals) {
    const { draws, repeats, fewDraws } = this.settings;
    if (repeats === 1 || totals.length >= fewDraws) return 0;
    const futures = new Float64Array(draws * repeats);
    each.forEach((z, i) => { futures[i % futures.length] += z; });
    const squares = this.sumByPlace(futures, repeats).map((z, i) => (z - totals[Math.floor(i / repeats)] / repeats) ** 2);
    return (repeats * sum(squares)) / (repeats - 1);
  }
}

// risk(C) = Σ W [c < C], in the worst row. Each row has its critical values c and their rising order.
class RiskCurve {
  constructor(rows, weights) {
    this.weights = weights;
    this.rows = rows.map(({ critical, order }) => {
      let total = 0;
      const running = Float64Array.from(order, (i) => (total += weights.values[i]));
      return { critical, sorted: Float64Array.from(order, (i) => critical[i]), running: running.map((x) => x / total) };
    });
  }

  risk(value) {
    return largest(this.rows.map((row) => row.running[firstWhere(row.sorted, (c) => c >= value) - 1] ?? 0));
  }

  // The interval is Woodruff's: the limits for the accepted risk ± 1.645 standard errors.
  limit(accepted, added) {
    const { z90, justUnder } = this.weights.settings;
    const target = accepted + (added ? this.risk(0) : 0), root = this.firstAbove(target);
    if (root === -Infinity) return { status: "unreachable", target };
    if (root === Infinity) return { status: "unbounded", target };
    const failing = this.failing((c) => c <= root), atZero = this.failing((c) => c < 0);
    const margin = z90 * this.weights.standardError(added ? failing.map((x, i) => x - atZero[i]) : failing);
    const low = Math.max(this.firstAbove(target - margin), 0), high = this.firstAbove(target + margin);
    return { status: "met", target, value: root * justUnder, low: low * justUnder, high: high * justUnder };
  }

  failing(fails) {
    const rows = this.rows.map((row) => row.critical.map(fails)), risks = rows.map((row) => this.weights.mean(row));
    return rows[risks.indexOf(largest(risks))];
  }

  firstAbove(target) {
    const edge = target * (1 + this.weights.settings.rounding);
    return smallest(this.rows.map((row) => row.sorted[firstWhere(row.running, (x) => x > edge)] ?? Infinity));
  }
}

// The first place in rising values at which a test holds, or their count.
function firstWhere(values, holds) {
  let low = 0, high = values.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (holds(values[middle])) high = middle; else low = middle + 1;
  }
  return low;
}

// Adds −(ln I − ln Î)² / (2 σ²) − ln σ to each log weight. `nearest` is the closest prediction's distance in σ.
function afterSurvey(logWeights, predicted, result, cv, exactLogSd) {
  let nearest = Infinity;
  const logs = logWeights.map((logWeight, i) => {
    const sd = exactLogSd ? Math.sqrt(Math.log1p(cv[i] ** 2)) : cv[i];
    const z = (Math.log(result[i]) - Math.log(predicted[i])) / sd;
    nearest = Math.min(nearest, Math.abs(z));
    return logWeight + (-0.5 * z * z - Math.log(sd));
  });
  return { logs, nearest };
}
