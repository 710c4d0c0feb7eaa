// Starts `assay lsp`, which does all the work, and shows the pages that it writes.

import * as vscode from "vscode";
import { LanguageClient, State } from "vscode-languageclient/node";
import { Page, type Subject } from "./page";
import { chosenProgram, problemWith } from "./program";

let client: LanguageClient | undefined;
/** Starts and stops take turns, so that two servers never run at once. */
let latestChange = Promise.resolve();

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel("Assay", { log: true });
  const page = new Page(context.extensionUri, () => client);
  const restart = () => {
    latestChange = latestChange.then(stop).then(() => start(page, log));
  };
  context.subscriptions.push(
    log,
    page,
    vscode.commands.registerCommand("assay.restart", restart),
    vscode.workspace.onDidGrantWorkspaceTrust(restart),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("assay")) restart();
    }),
  );
  restart();
}

export function deactivate(): Promise<void> {
  return stop();
}

async function start(page: Page, log: vscode.LogOutputChannel): Promise<void> {
  const program = chosenProgram();
  const problem = await problemWith(program);
  if (problem) {
    void complain(problem);
    return;
  }
  client = new LanguageClient("assay", "Assay", program, {
    documentSelector: [{ language: "alloy" }],
    outputChannel: log,
    initializationOptions: { showsPages: true },
    middleware: {
      // Other editors get the story of a test as text.
      executeCommand: (command, args, next) =>
        command === "assay.explain" ? page.show(args[0] as Subject) : next(command, args),
    },
  });
  client.onNotification("assay/changed", () => page.refresh());
  client.onDidChangeState(({ newState }) => {
    if (newState === State.Stopped) void page.refresh();
  });
  // The client tells the user itself if it cannot start.
  await client.start().catch((error) => log.error(String(error)));
}

async function stop(): Promise<void> {
  const stopping = client;
  client = undefined;
  // One that has failed to start has nothing to stop.
  await stopping?.dispose().catch(() => undefined);
}

async function complain(problem: string): Promise<void> {
  const choice = await vscode.window.showErrorMessage(problem, "Open settings", "Try again");
  if (choice === "Open settings") await vscode.commands.executeCommand("workbench.action.openSettings", "assay.");
  if (choice === "Try again") await vscode.commands.executeCommand("assay.restart");
}
