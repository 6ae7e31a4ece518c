// Tabulates log Z_j + Hκ_j = log(1 + Σ_x c_x yˣ / x!) with y = w p, where x counts the clusters
// behind a dropped count. One invocation per slot, group and chain.

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(1) var<uniform> made: Tabulated;
@group(0) @binding(2) var<uniform> chains: Chains;
@group(0) @binding(3) var<storage> slots: array<Slots>;
@group(0) @binding(4) var<storage> misses: array<f32>;
@group(0) @binding(5) var<storage> listed: array<u32>;
@group(0) @binding(6) var<storage, read_write> tables: array<f32>;

const LARGEST_FILTERED = 32u;

// Coefficients are held for y / UNIT, which keeps them and the powers inside f32.
const UNIT = 16.0;
// Beyond this y a zero has no chance, and the table is constant.
const LARGEST_Y = 128.0;

// Sixteen consecutive values of x.
alias Half = mat4x4f;

// p^(n−x) S_α(n, x) UNITˣ / n! from its values at n − 1. `carry` is the value before the half.
fn next_half(row: Half, carry: f32, first: f32, n: f32, alpha: f32, p: f32) -> Half {
  let x = first + vec4f(0.0, 1.0, 2.0, 3.0);
  let stay = p * (n - 1.0 - alpha * x);
  let less = 4.0 * p * alpha;
  return (1.0 / n) * Half(
    UNIT * vec4f(carry, row[0].xyz) + stay * row[0],
    UNIT * vec4f(row[0].w, row[1].xyz) + (stay - less) * row[1],
    UNIT * vec4f(row[1].w, row[2].xyz) + (stay - 2.0 * less) * row[2],
    UNIT * vec4f(row[2].w, row[3].xyz) + (stay - 3.0 * less) * row[3],
  );
}

fn horner(half: Half, above: vec4f, fourth: f32) -> vec4f {
  return half[0] + fourth * (half[1] + fourth * (half[2] + fourth * (half[3] + fourth * above)));
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = invocation_index(invocation);
  let slot = index / (made.items * batch.chains);
  let chain = index % batch.chains;
  if (slot >= made.slots) {
    return;
  }
  let place = listed[index / batch.chains % made.items] * batch.chains + chain;
  if (is_left_out(slots[place].kappa)) {
    return;
  }
  let table = NODES * (slot * batch.groups * batch.chains + place);
  let alpha = slots[place].alpha[slot];
  let log_p = slots[place].log_p[slot];
  let p = safe_exp(log_p);

  var low = Half();
  var high = Half();
  var low_sum = Half();
  var high_sum = Half();
  for (var n = 1u; n <= LARGEST_FILTERED; n++) {
    high = next_half(high, low[3].w, 17.0, f32(n), alpha, p);
    low = next_half(low, f32(n == 1u), 1.0, f32(n), alpha, p);
    let miss = misses[(slot * batch.chains + chain) * LARGEST_FILTERED + n - 1u];
    low_sum += miss * low;
    high_sum += miss * high;
  }

  let log_first = chains.of_batch[chain].origin + slots[place].log_scale[slot] + log_p;
  for (var node = 0u; node < NODES; node++) {
    let z = min(safe_exp(log_first + STEP * f32(node)), LARGEST_Y) / UNIT;
    let square = z * z;
    let fourth = square * square;
    let sums = horner(low_sum, horner(high_sum, vec4f(0.0), fourth), fourth);
    tables[table + node] = log1p(dot(sums, vec4f(z, square, square * z, fourth)));
  }
}
