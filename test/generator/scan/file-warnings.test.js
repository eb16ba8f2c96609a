import { generateKeyPairSync } from "node:crypto";
import { expect, test } from "vitest";
import { project, prose } from "../../support/project.js";

const pair = (encoding) =>
  generateKeyPairSync("ec", {
    namedCurve: "prime256v1",
    publicKeyEncoding: { type: "spki", format: "pem" },
    privateKeyEncoding: { type: "sec1", format: "pem", ...encoding },
  });
const { privateKey: key, publicKey } = pair();
const encrypted = pair({ cipher: "aes-128-cbc", passphrase: "test" }).privateKey;
const [begin] = key.split("\n");
const curve = "-----BEGIN EC PARAMETERS-----\nBggqhkjOPQMBBw==\n-----END EC PARAMETERS-----\n";
const warningsFor = async (content) => (await project({ "in/a": content }).report("in")).warnings;

test.each([
  ["after its curve", curve + key],
  ["after a blank line", `\n${key}# A comment\n`],
  ["after a byte order mark, with CRLF", `\ufeff${key.replaceAll("\n", "\r\n")}`],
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
  ["a public key", curve + publicKey],
])("%s is no secret", async (_, content) => {
  expect(await warningsFor(content)).toEqual([]);
});
