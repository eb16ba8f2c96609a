import { defineConfig } from "vitest/config";

const shared = {
  testTimeout: 120_000,
  hookTimeout: 300_000,
  maxConcurrency: 16,
  expect: { requireAssertions: true },
  setupFiles: ["test/support/setup.js"],
  // Node itself loads the built package and generated modules, as it does for users.
  server: { deps: { external: [/\/dist\//, /embed-assets-test-/] } },
};

/** The tests of the runtime, which test/toolchains also runs on modules that were compiled to ES5. */
const runtimeTests = [
  "templates/filesystem",
  "templates/http/handler",
  "templates/http/large-bodies",
  "templates/node/node-fs*",
  "templates/node/directory",
  "forms/solid",
  "forms/plain",
  "forms/plain-keys",
];

/** The tests of the runtime that `npm test` runs a second time, on modules with a sidecar. */
const sidecarTests = [
  "templates/filesystem*",
  "templates/http/{earlier-*,handler,large-bodies}",
  "templates/node/*",
];

/** The suites that take minutes or install packages of their own. `npm test` runs all other folders. */
const heavySuites = ["slow", "package", "runtimes", "toolchains", "windows", "frameworks"];

const inLooseMode = (compiler) => ({
  test: {
    ...shared,
    name: `loose ${compiler}`,
    include: runtimeTests.map((it) => `test/${it}.test.js`),
    setupFiles: [...shared.setupFiles, "test/toolchains/loose-mode.js"],
    provide: { compiler },
  },
});

export default defineConfig({
  test: {
    // The default leaves a core free, which is half of a small machine.
    maxWorkers: "100%",
    projects: [
      // A new process for each file adds a fifth. So a test that changes a global has to restore it.
      {
        test: {
          ...shared,
          name: "main",
          include: ["test/**/*.test.js"],
          exclude: heavySuites.map((it) => `test/${it}/**`),
          isolate: false,
          // These tests start hundreds of processes and need no network. Node reads that file at each start.
          env: { NODE_EXTRA_CA_CERTS: "" },
        },
      },
      {
        test: {
          ...shared,
          name: "sidecar",
          include: sidecarTests.map((it) => `test/${it}.test.js`),
          setupFiles: [...shared.setupFiles, "test/support/sidecar-mode.js"],
        },
      },
      { test: { ...shared, name: "slow", include: ["test/slow/*.test.js"] } },
      { test: { ...shared, name: "package", include: ["test/package/*.test.js"] } },
      {
        test: {
          ...shared,
          name: "runtimes",
          include: ["test/runtimes/*.test.js", "test/plugins/*.test.js"],
          provide: { hasAllBundlers: true },
        },
      },
      {
        test: {
          ...shared,
          name: "toolchains",
          include: ["test/toolchains/*.test.js"],
          globalSetup: "test/support/install.js",
        },
      },
      ...["Babel", "SWC"].map(inLooseMode),
      {
        test: {
          ...shared,
          name: "windows",
          include: ["test/windows/*.test.js"],
          globalSetup: ["test/windows/setup.js"],
        },
      },
      {
        test: {
          ...shared,
          name: "frameworks",
          include: ["test/frameworks/*.test.js"],
          globalSetup: "test/support/install.js",
        },
      },
    ],
  },
});
