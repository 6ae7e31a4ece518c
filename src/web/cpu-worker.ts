// The entry point of a thread of the CPU back end in a browser.
import { portOf } from './port.js';
import { serve } from '../sampler/worker.js';

serve(portOf(self as unknown as Worker, () => self.close()));
