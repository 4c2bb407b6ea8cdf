// Runs first in every entry point, so it keeps to the syntax of Node 12.
const [nodeMajor, nodeMinor] = process.versions.node.split('.').map(Number);
if (nodeMajor < 18 || (nodeMajor === 18 && nodeMinor < 19)) {
  console.error(
    `camprofile needs Node.js 18.19 or later, and this is ${process.versions.node}; install a newer Node.js`,
  );
  process.exit(1);
}
