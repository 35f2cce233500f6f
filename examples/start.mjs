// npm start -- IN OUT [options] converts a file. With no arguments, it runs the round trip beside this file.

if (process.argv.length > 2) {
  // npm runs scripts in the package's folder, and paths are meant from where the user stands.
  process.chdir(process.env.INIT_CWD ?? '.');
  const { main } = await import('../dist/src/cli/main.js');
  await main(['convert', ...process.argv.slice(2)]);
} else await import('./round-trip.mjs');
