/** A mistake in the user's files or options. The message names the place and the cure; exit code 2. */
export class InputError extends Error {
  override name = 'InputError';
}

/** The GPU went away mid-run: a driver reset, a watchdog or an unplugged card. Worth a retry. */
export class DeviceLostError extends Error {
  override name = 'DeviceLostError';
}
