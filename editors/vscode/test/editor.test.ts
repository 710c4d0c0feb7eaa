// The packaged extension, used as a person uses it. Screenshots go to `out/`.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import * as path from "node:path";
import { test } from "node:test";
import { onPath, Workbench } from "./workbench";

const ASSAY = path.resolve(process.env.ASSAY ?? "../../target/debug/assay");

const MODEL = `// Tasks wait for other tasks.
sig Task { needs: set Task }

fact noDeadlock {
  all t: Task | t not in t.needs
}

run chain { some needs.needs }

assert someoneCanStart {
  some Task implies some t: Task | no t.needs
}
check someoneCanStart
`;

const missing = ["code-server", "chromium"].filter((program) => !onPath(program));
const skip = missing.length > 0 && `needs ${missing.join(" and ")} on the path`;

test("a fault is marked, drawn and mended", { skip }, async (context) => {
  const workbench = new Workbench();
  context.after(() => workbench.close());
  const file = path.join(workbench.folder, "tasks.als");
  writeFileSync(file, MODEL);
  workbench.configure({ "assay.path": "/nowhere/assay" });
  const window = await workbench.open("tasks.als");
  const story = window.frameLocator("iframe.webview").frameLocator("#active-frame");
  const marks = window.locator(".squiggly-error, .squiggly-warning, .squiggly-info");
  const lens = (words: string) => window.locator(".codelens-decoration a", { hasText: words });
  const step = (name: string, work: () => Promise<void>) =>
    work().finally(() => window.screenshot({ path: `out/${name.replaceAll(" ", "-")}.png` }));

  await step("a missing program is named", async () => {
    await window.locator(".notification-toast", { hasText: '"/nowhere/assay" was not found' }).waitFor();
  });

  await step("the text is coloured", async () => {
    const colourOf = (word: string) =>
      window
        .locator(".view-line span span", { hasText: new RegExp(`^\\s*${word}\\s*$`) })
        .first()
        .evaluate((token) => getComputedStyle(token).color);
    const colours = await Promise.all(["sig", "Task", "all", "noDeadlock", "//.*"].map(colourOf));
    assert.equal(new Set(colours).size, colours.length);
  });

  await step("the fault is marked", async () => {
    workbench.configure({ "assay.path": ASSAY });
    await window.keyboard.press("Escape");
    await window.keyboard.press("Control+B");
    await lens("fails").waitFor();
    await window.locator(".squiggly-warning").first().waitFor();
    await window.keyboard.press("Control+Shift+M");
    await window.locator(".markers-panel .monaco-list-row", { hasText: "diagnosis" }).getByText("Ln 5").waitFor();
  });

  await step("the lens opens the picture", async () => {
    await window.keyboard.press("Control+J");
    await lens("fails").click();
    await story.locator("figure svg", { hasText: "Task1" }).waitFor();
    await story.locator(".cause", { hasText: "Diagnosis" }).waitFor();
    const ink = await story.locator("h1").evaluate((heading) => getComputedStyle(heading).color);
    assert.equal(ink, "rgb(204, 204, 204)", "the page has the colours of the editor's dark theme");
  });

  await step("a link leads to its line", async () => {
    await story.locator(".cause a", { hasText: "line 5" }).first().click();
    await window.locator(".statusbar", { hasText: "Ln 5," }).waitFor();
  });

  const fix = window.locator(".action-widget .monaco-list-row", { hasText: "`^` on line 5" }).first();
  await step("the fix is offered", async () => {
    // The search for fixes comes after the marks, so the first menu may not have it yet.
    for (let tries = 0; tries < 15 && !(await fix.isVisible()); tries++) {
      await window.keyboard.press("Escape");
      await window.keyboard.press("Control+.");
      await window.waitForTimeout(3000);
    }
    assert.ok(await fix.isVisible());
  });

  await step("the page says that it is out of date", async () => {
    await window.keyboard.press("Enter");
    await story.locator("#note", { hasText: "Save" }).waitFor();
  });

  await step("saving clears the marks and renews the page", async () => {
    await window.keyboard.press("Control+S");
    await story.locator("h2", { hasText: "found no counterexample" }).waitFor();
    await lens("found no counterexample").waitFor();
    assert.equal(await marks.count(), 0);
    assert.equal(readFileSync(file, "utf8"), MODEL.replace("not in t.needs", "not in t.^needs"));
  });
});
