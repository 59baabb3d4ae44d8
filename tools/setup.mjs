// Installs and builds where needed, and then runs a task. It is plain JavaScript because it runs before anything is
// installed. All of its own output goes to standard error, so that `npm start -s -- ... --json` stays JSON.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const require = createRequire(import.meta.url);
const [task, ...words] = process.argv.slice(2);

/** @param {string} command @param {string[]} args @param {1 | 2} output @param {boolean} shell */
function run(command, args, output = 2, shell = false) {
  const env = { ...process.env, NX_DAEMON: "false", NX_NO_CLOUD: "true", NX_ISOLATE_PLUGINS: "false" };
  const { status } = spawnSync(command, args, { cwd: root, env, shell, stdio: ["ignore", output, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

/** @param {string} target @param {1 | 2} output */
function nx(target, output) {
  const script = join(require.resolve("nx/package.json"), "..", require("nx/package.json").bin.nx);
  run(
    process.execPath,
    [script, "run-many", "-t", target, "--output-style=static", ...(output === 1 ? words : [])],
    output,
  );
}

/** @param {string} path @returns {string[]} */
function filesUnder(path) {
  return readdirSync(join(root, path), { withFileTypes: true })
    .filter(({ name }) => !/^\.|^node_modules$|\.(generated|test)\.ts$/.test(name))
    .flatMap((entry) => (entry.isDirectory() ? filesUnder(join(path, entry.name)) : [join(path, entry.name)]));
}

/** Does the work unless the stamp shows that it was done for these very files. Starting Nx just to ask takes seconds.
 * @param {string} stamp @param {string[]} files @param {() => void} work */
function once(stamp, files, work) {
  const hash = createHash("sha256").update(process.version);
  for (const file of files) hash.update(file).update(readFileSync(join(root, file)));
  const [path, digest] = [join(root, stamp), hash.digest("hex")];
  if (existsSync(path) && readFileSync(path, "utf8") === digest) return;
  work();
  writeFileSync(path, digest);
}

/** @param {string[]} words */
function npm(...words) {
  const args = [...words, "--ignore-scripts", "--include=dev", "--no-dry-run"];
  if (process.env.npm_execpath) run(process.execPath, [process.env.npm_execpath, ...args]);
  else run("npm", args, 2, process.platform === "win32");
}

/** The Yosys that has slang is large and does not load on Node 20, so the lockfile leaves it out. */
function installLaterYosys() {
  npm("install", "--no-save", "yosys-next@npm:@yowasp/yosys@0.70.62-dev.1236");
}

once("node_modules/.careset-installed", ["package-lock.json"], () => {
  // npm runs `prepare` after an install of its own.
  if (task !== "prepare" || !existsSync(join(root, "node_modules/nx"))) npm("ci");
  if (Number.parseInt(process.versions.node, 10) >= 22) installLaterYosys();
});
if (task === "later-yosys" && !existsSync(join(root, "node_modules/yosys-next"))) installLaterYosys();
const sources = [
  "package.json",
  "package-lock.json",
  "tsconfig.base.json",
  ...filesUnder("packages"),
  ...filesUnder("tools/build"),
];
once("dist/.built", sources, () => nx("build", 2));

if (task === "test" || task === "typecheck") nx(task, 1);
if (task === "system") {
  process.env.CARESET_SUITE = "system";
  run(process.execPath, [join(root, "node_modules/vitest/vitest.mjs"), "run", "--no-file-parallelism", ...words], 1);
}
if (task === "start") {
  const example = ["run", "examples/rv32i-decoder/verify.json"];
  if (words.length === 0) console.error(`pipeline ${example.join(" ")}\n`);
  process.chdir(words.length === 0 ? root : (process.env.INIT_CWD ?? "."));
  process.argv.splice(2, process.argv.length, ...(words.length === 0 ? example : words));
  require(join(root, "dist/pipeline.cjs"));
}
