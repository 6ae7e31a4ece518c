// The twin of src/random: Threefry-4x32-20 (Salmon et al. 2011) and variates. Needs math.wgsl.

fn rotate(x: vec2u, bits: vec2u) -> vec2u {
  return (x << bits) | (x >> (vec2u(32u) - bits));
}

fn two_rounds(x: vec4u, bits: vec4u) -> vec4u {
  var even = x.xz + x.yw;
  var odd = rotate(x.yw, bits.xy) ^ even;
  even += odd.yx;
  odd = (rotate(odd.yx, bits.zw) ^ even).yx;
  return vec4u(even.x, odd.x, even.y, odd.y);
}

fn first_rounds(x: vec4u) -> vec4u {
  return two_rounds(two_rounds(x, vec4u(10u, 26u, 11u, 21u)), vec4u(13u, 27u, 23u, 5u));
}

fn second_rounds(x: vec4u) -> vec4u {
  return two_rounds(two_rounds(x, vec4u(6u, 20u, 17u, 11u)), vec4u(25u, 10u, 18u, 20u));
}

fn threefry(key: vec4u, counter: vec4u) -> vec4u {
  let parity = 0x1bd11bdau ^ key.x ^ key.y ^ key.z ^ key.w;
  var x = counter + key;
  x = first_rounds(x) + vec4u(key.yzw, parity + 1u);
  x = second_rounds(x) + vec4u(key.zw, parity, key.x + 2u);
  x = first_rounds(x) + vec4u(key.w, parity, key.x, key.y + 3u);
  x = second_rounds(x) + vec4u(parity, key.xy, key.z + 4u);
  return first_rounds(x) + vec4u(key.xyz, key.w + 5u);
}

// Kernels take numbers four at a time: a software adapter runs both sides of a branch, so a
// "refill when empty" test would cost a whole block for every number.
struct Stream {
  key: vec4u,     // seed, purpose, chain, iteration
  counter: vec4u, // item, part, block, 0
}

fn open_stream(seed: u32, purpose: u32, chain: u32, iteration: u32, item: u32, part: u32) -> Stream {
  return Stream(vec4u(seed, purpose, chain, iteration), vec4u(item, part, 0u, 0u));
}

// Four uniforms on (0, 1): the next four values of `uniform32` on the host.
fn uniforms(stream: ptr<function, Stream>) -> vec4f {
  let words = threefry((*stream).key, (*stream).counter);
  (*stream).counter.z += 1u;
  return (vec4f(words >> vec4u(9u)) + 0.5) * (1.0 / 8388608.0);
}

// The built-in may be 2⁻²¹ above zero just below 1, which a division by a tiny shape would blow up.
fn log_uniform(u: f32) -> f32 {
  return min(log(u), 0.0);
}

// cos(πx) for |x| ≤ 1. The built-in is good only to 2⁻¹¹.
fn cos_pi(x: f32) -> f32 {
  let t = PI * (0.5 - abs(x));
  let q = t * t;
  let tail = 1.0 - q / 72.0 * (1.0 - q / 110.0 * (1.0 - q / 156.0));
  return t * (1.0 - q / 6.0 * (1.0 - q / 20.0 * (1.0 - q / 42.0 * tail)));
}

// A standard normal from two uniforms, by Box and Muller.
fn normal(u: vec2f) -> f32 {
  return sqrt(max(-2.0 * log(u.x), 0.0)) * cos_pi(2.0 * u.y - 1.0);
}

// Returned when a bounded loop ran out. Hosts treat any value this far below zero as an error.
const FAILED = -3.0e38;

// z²/2 + d (1 − v + log v) with v = (1 + t)³ and z² = 9 d t², free of cancellation at small t.
fn gamma_log_acceptance(d: f32, t: f32) -> f32 {
  let tail = 1.0 / 7.0 - t * (1.0 / 8.0 - t * (1.0 / 9.0 - t / 10.0));
  let series = -t * t * t * t * (0.25 - t * (0.2 - t * (1.0 / 6.0 - t * tail)));
  let direct = log1p(t) - t * (1.0 - t * (0.5 - t / 3.0));
  return 3.0 * d * select(direct, series, abs(t) < 0.15);
}

// The log of a Gamma(shape, 1) variate (Marsaglia and Tsang 2000), or FAILED. A try takes one
// block and succeeds 95% of the time or more.
fn log_gamma_variate(stream: ptr<function, Stream>, shape: f32) -> f32 {
  let d = select(shape, shape + 1.0, shape < 1.0) - 1.0 / 3.0;
  let c = inverseSqrt(9.0 * d);
  var result = FAILED;
  var tries = 0u;
  loop {
    let u = uniforms(stream);
    let t = c * normal(u.xy);
    let inside = max(t, -0.999999);
    let accepted = t > -1.0 && log(u.z) < gamma_log_acceptance(d, inside);
    let boost = select(0.0, log_uniform(u.w) / shape, shape < 1.0);
    result = select(FAILED, log(d) + 3.0 * log1p(inside) + boost, accepted);
    tries += 1u;
    continuing {
      break if accepted || tries == 32u;
    }
  }
  return result;
}
