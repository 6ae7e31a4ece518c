import { setPlatform } from '../../src/device/compute.js';
import { nodePlatform } from '../../src/node/platform.js';

setPlatform(nodePlatform);
