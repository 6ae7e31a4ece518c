// One sum of a tree. The kernel binds `rows`.
fn sum_run(run: vec2u, chain: u32) -> vec4f {
  var sum = vec4f(0.0);
  for (var row = run.x; row < run.y; row++) {
    sum += rows[row * batch.chains + chain];
  }
  return sum;
}
