import { probe } from './probe.js';

probe().then((result) => console.log(JSON.stringify(result)));
