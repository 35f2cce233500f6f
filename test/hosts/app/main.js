import { run } from './browser.js';

run();
