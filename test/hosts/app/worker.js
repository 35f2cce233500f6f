import { probe } from './probe.js';

probe().then(postMessage, (error) => postMessage(String(error)));
