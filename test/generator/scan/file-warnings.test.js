import { generateKeyPairSync } from "node:crypto";
import { expect, test } from "vitest";
import { link, project, prose } from "../../support/project.js";

const pair = (encoding) =>
  generateKeyPairSync("ec", {
    namedCurve: "prime256v1",
    publicKeyEncoding: { type: "spki", format: "pem" },
    privateKeyEncoding: { type: "sec1", format: "pem", ...encoding },
  });
const { privateKey: key, publicKey } = pair();
const encrypted = pair({ cipher: "aes-128-cbc", passphrase: "test" }).privateKey;
const [begin] = key.split("\n");
const end = begin.replace("BEGIN", "END");
const curve = "-----BEGIN EC PARAMETERS-----\nBggqhkjOPQMBBw==\n-----END EC PARAMETERS-----\n";
const warningsFor = async (content) => (await project({ "in/a": content }).report("in")).warnings;

test.each([
  ["after its curve", curve + key],
  ["after a blank line", `\n${key}# A comment\n`],
  ["after a byte order mark, with CRLF", `\ufeff${key.replaceAll("\n", "\r\n")}`],
  ["on one line", key.replaceAll("\n", "\\n")],
  ["in UTF-16", Buffer.from(`\ufeff${key}`, "utf16le")],
  ["after a description", `Bag Attributes\n${prose("attribute", 2000)}${key}`],
  ["between other blocks, encrypted", publicKey + encrypted + publicKey],
])("a private key %s looks like a secret", async (_, content) => {
  expect(await warningsFor(content)).toEqual([expect.stringContaining("looks like a secret")]);
});

test.each([
  ["code that quotes the first line", `const start = \`\n${begin}\n\${body}\n\`;`],
  ["prose that starts with it", `\n${begin}\nis how a key starts.\n`],
  ["a manual with a sample", `A key looks like this:\n\n~~~\n${key}~~~\n`],
  ["prose whose very first line it is", `${begin}\nis how a key starts.\n`],
  ["a placeholder", `key: |\n  ${begin}\n  REPLACE_ME\n  ${end}\n`],
  ["a row of letters", `# An example\n${begin}\n${"x".repeat(64)}\n${end}\n`],
  ["a sample that is cut short", `A key:\n\n${begin}\n${key.split("\n")[1]}\n...\n${end}\n`],
  ["a public key", curve + publicKey],
])("%s is no secret", async (_, content) => {
  expect(await warningsFor(content)).toEqual([]);
});

const warningsWithDots = async (files) => (await project(files).report("in", "--dot")).warnings;

test.each([".env.example", ".env.sample", ".env.template", ".env.local.example", ".env-sample"])(
  "%s is no secret by its name",
  async (name) => {
    const content = `PORT=3000\nKEY="${begin}\\n...\\n${end}"\n`;
    expect(await warningsWithDots({ [`in/${name}`]: content })).toEqual([]);
  },
);

test.each([
  ["holds a key", { "in/.env.example": `A=1\nKEY="${key}"\nB=2\n` }],
  ["holds one on one line", { "in/.env.example": `A=1\nKEY=${JSON.stringify(key)}\nB=2\n` }],
  ["links to the real file", { "in/.env.example": link("../.env"), ".env": "A=1" }],
  ["is a local copy", { "in/.env.example.local": "A=1" }],
])("an env sample that %s looks like a secret", async (_, files) => {
  expect(await warningsWithDots(files)).toContainEqual(expect.stringContaining("like a secret"));
});
