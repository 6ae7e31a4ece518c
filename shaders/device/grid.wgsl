// Kernels see one long row of invocations; `Gpu.submit` folds it into two dimensions.

const WORKGROUP = 64u;

struct Invocation {
  @builtin(global_invocation_id) id: vec3u,
  @builtin(num_workgroups) workgroups: vec3u,
}

// May lie past the end of the work: every kernel checks.
fn invocation_index(invocation: Invocation) -> u32 {
  return invocation.id.x + invocation.id.y * invocation.workgroups.x * WORKGROUP;
}
