// VS Code in a browser: code-server on loopback with the packaged extension, and Chromium to drive it.

import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { createInterface } from "node:readline";
import { type Browser, chromium, type Page } from "playwright-core";

export function onPath(name: string): string | undefined {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  return folders.map((folder) => path.join(folder, name)).find(existsSync);
}

const QUIET = {
  "workbench.colorTheme": "Default Dark Modern",
  "workbench.startupEditor": "none",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "chat.disableAIFeatures": true,
  "editor.minimap.enabled": false,
  "extensions.autoCheckUpdates": false,
  "files.autoSave": "off",
  "telemetry.telemetryLevel": "off",
};

export class Workbench {
  private readonly root = mkdtempSync(path.join(tmpdir(), "assay-vscode-"));
  readonly folder = path.join(this.root, "models");
  private server: ChildProcess | undefined;
  private browser: Browser | undefined;

  constructor() {
    mkdirSync(this.folder);
    mkdirSync(path.join(this.root, "User"));
    mkdirSync(path.join(this.root, "Machine"));
    writeFileSync(path.join(this.root, "User", "settings.json"), JSON.stringify(QUIET));
  }

  /** Gives the settings of the machine that the extension runs on. */
  configure(settings: object): void {
    writeFileSync(path.join(this.root, "Machine", "settings.json"), JSON.stringify(settings));
  }

  /** Starts the editor on a file of the folder. */
  async open(file: string): Promise<Page> {
    const address = await this.serve();
    this.browser = await chromium.launch({ executablePath: onPath("chromium") });
    const page = await this.browser.newPage({ viewport: { width: 1280, height: 720 } });
    page.setDefaultTimeout(60_000);
    const payload = JSON.stringify([
      ["openFile", `vscode-remote://${new URL(address).host}${path.join(this.folder, file)}`],
    ]);
    await page.goto(`${address}?${new URLSearchParams({ folder: this.folder, payload })}`);
    return page;
  }

  async close(): Promise<void> {
    await this.browser?.close();
    if (this.server?.pid && this.server.exitCode === null) {
      // The whole group, which has the extension host and the language server.
      process.kill(-this.server.pid);
      await once(this.server, "exit");
    }
    rmSync(this.root, { recursive: true, maxRetries: 5 });
  }

  /** Returns the address. */
  private async serve(): Promise<string> {
    const own = ["--user-data-dir", this.root, "--config", path.join(this.root, "config.yaml")];
    own.push("--extensions-dir", path.join(this.root, "extensions"));
    // It needs the version of Node that was installed beside it.
    const PATH = [path.dirname(onPath("code-server") ?? ""), process.env.PATH].join(path.delimiter);
    // With no gallery, the editor has no other host to ask for anything.
    const env = { ...process.env, PATH, EXTENSIONS_GALLERY: "{}", ASSAY_CONFIG: "" };
    execFileSync("code-server", [...own, "--install-extension", path.resolve("assay.vsix")], { env });
    const local = ["--bind-addr", "127.0.0.1:0", "--auth", "none"];
    const quiet = ["--disable-telemetry", "--disable-update-check", "--disable-workspace-trust"];
    const server = spawn("code-server", [...own, ...local, ...quiet], { env, detached: true });
    this.server = server;
    for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => this.close().finally(() => process.exit(1)));
    server.stderr.resume();
    return new Promise((resolve, reject) => {
      server.on("exit", () => reject(new Error("code-server has ended")));
      createInterface(server.stdout).on("line", (line) => {
        const address = /listening on (http:\S+)/.exec(line)?.[1];
        if (address) resolve(address);
      });
    });
  }
}
