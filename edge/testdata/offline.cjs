// Loaded into wrangler. A connection is never made, and fails the test.
require("node:net").Socket.prototype.connect = () => {
  process.stderr.write("It tried to open a connection.\n");
  process.exit(1);
};
