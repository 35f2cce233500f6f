// Loaded before the command line, to print the most kilobytes that the process held.

process.on('exit', () => console.log(process.resourceUsage().maxRSS));
