// The treemap's page, as someone uses it in Chromium.
import { beforeAll, expect, test } from "vitest";
import { noise, project, prose } from "../support/project.js";
import { launchChromium } from "./tools.js";

const LONG = "a-folder-whose-name-is-much-too-long-for-any-column-of-the-table";
const ODD = "caf\u00e9 #1 100% <b>";

let browser;
let url;
beforeAll(async () => {
  browser = await launchChromium();
  const p = project({
    "in/application.bundle.js": noise(9e4),
    "in/text.txt": prose("text", 9000),
    [`in/${LONG}/a.bin`]: noise(2e4),
    [`in/${ODD}/a.bin`]: noise(900),
    [`in/${ODD}/inner/b.bin`]: noise(800),
    "other.html": "other",
  });
  for (let i = 0; i < 99; i++) p.write({ [`in/${i}.bin`]: noise(99, i), [`in/zoo/${i}`]: "z" });
  await p.ok("in", "-o", "a.mjs");
  await p.ok("ls", "a.mjs", "--html", "map.html");
  url = `file://${p.at("map.html")}`;
});

async function open(options) {
  const page = await browser.newPage(options);
  await page.goto(url);
  return page;
}

const trailOf = (page) => page.locator("#trail button").allTextContents();
const folderRow = (page, name) => page.locator("#rows").getByRole("button", { name: `${name}/` });

test.each([390, 600, 800, 1280])(
  "the table's names can be read at a width of %i",
  async (width) => {
    const page = await open({ viewport: { width, height: 800 } });
    const cell = page.locator("td", { hasText: "application.bundle.js" });
    expect(await cell.evaluate((it) => it.scrollWidth <= it.clientWidth)).toBe(true);
    const [long, column] = [await folderRow(page, LONG).boundingBox(), await cell.boundingBox()];
    expect(long.width).toBeLessThanOrEqual(column.width);
    expect(await page.locator("tr", { hasText: LONG }).getAttribute("title")).toContain(LONG);
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(width);
    expect((await page.locator("#map").boundingBox()).height).toBeGreaterThan(300);
  },
);

test("a tap on a file shows its path and sizes", async () => {
  const page = await open({
    viewport: { width: 390, height: 800 },
    isMobile: true,
    hasTouch: true,
  });
  await page.locator("#map").getByText("text.txt").tap();
  expect(await page.textContent("#details")).toMatch(/^\/text\.txt: .* stored, .* original/);
  await page.locator("#map .file", { hasText: "a.bin 20.0 kB" }).tap();
  await page.waitForURL(`**/${LONG}/`);
  expect(await page.textContent("#details")).toContain(`/${LONG}/a.bin: 20.0 kB stored`);
});

test("the menu and the map agree after a visit to another page", async () => {
  const page = await open();
  await page.selectOption("#measure", "size");
  await page.goto(url.replace("map.html", "other.html"));
  await page.goBack();
  const largest = { size: "text.txt", stored: "application.bundle.js" };
  expect(await page.textContent("#map div")).toContain(largest[await page.inputValue("#measure")]);
});

test("a folder opens at the top of its table, with the focus on its name", async () => {
  const page = await open();
  await folderRow(page, "zoo").focus();
  const scrolled = () => page.locator("aside").evaluate((it) => it.scrollTop);
  expect(await scrolled()).toBeGreaterThan(0);
  await page.keyboard.press("Enter");
  expect([await scrolled(), await page.evaluate("document.activeElement.textContent")]).toEqual([
    0,
    "zoo/",
  ]);
});

test("a reload keeps the folder, and Back goes up", async () => {
  const page = await open();
  for (const name of [ODD, "inner"]) await folderRow(page, name).click();
  await page.reload();
  const trail = ["a.mjs", `${ODD}/`, "inner/"];
  for (const depth of [3, 2, 1]) {
    await expect.poll(() => trailOf(page)).toEqual(trail.slice(0, depth));
    if (depth > 1) await page.goBack();
  }
});
