// The entry point of a thread in a browser.
import { portOf } from './port.js';
import { serve } from '../report/worker.js';

serve(portOf(self as unknown as Worker, () => self.close()));
