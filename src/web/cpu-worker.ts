// The entry point of a thread of the CPU back end in a browser.
import { serve } from '../sampler/marginal/kernels/cpu/worker.js';
import { portOf } from './port.js';

serve(portOf(self as unknown as Worker, () => self.close()));
