// The panel beside the text, with the story and the pictures of one test.

import { readFileSync } from "node:fs";
import * as vscode from "vscode";
import { type LanguageClient, LSPErrorCodes, ResponseError } from "vscode-languageclient/node";

/** A test, as a lens names it. */
export interface Subject {
  textDocument: { uri: string };
  test: number;
  name: string;
}

/** What `assay/page` answers: a page with the URIs of the files that it links to, or why there is none now. */
type Answer = { html: string; files: Record<string, string> } | { note: string };

/** What `page/panel.js` sends. */
type Message = { kind: "ready" } | { kind: "link"; file: string; line: number };

const BLANK = `<!DOCTYPE html><html><head>
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
</head><body></body></html>`;

export class Page implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private subject: Subject | undefined;
  private html = "";
  private files: Record<string, string> = {};
  /** Why what is shown is out of date. */
  private note = "";
  private isAsking = false;
  private mustAskAgain = false;
  /** What fits a page into the editor. */
  private readonly additions: string;

  constructor(
    extension: vscode.Uri,
    private readonly client: () => LanguageClient | undefined,
  ) {
    const read = (name: string) => readFileSync(vscode.Uri.joinPath(extension, "page", name).fsPath, "utf8");
    this.additions = `<style>${read("panel.css")}</style><script>${read("panel.js")}</script>`;
  }

  async show(subject: Subject): Promise<void> {
    this.subject = subject;
    this.panel ??= this.createPanel();
    this.panel.title = `Story of ${subject.name}`;
    this.panel.reveal(undefined, true);
    this.setHtml(BLANK);
    this.setNote("Working out the story…");
    await this.refresh();
  }

  /** One request is out at a time. News that comes meanwhile leads to one more. */
  async refresh(): Promise<void> {
    this.mustAskAgain = true;
    if (this.isAsking) return;
    this.isAsking = true;
    while (this.mustAskAgain && this.subject) {
      this.mustAskAgain = false;
      const subject = this.subject;
      const answer = await this.ask(subject);
      if (subject !== this.subject) continue;
      if ("html" in answer) {
        this.files = answer.files;
        this.setHtml(answer.html);
      }
      this.setNote("note" in answer ? answer.note : "");
    }
    this.isAsking = false;
  }

  dispose(): void {
    this.panel?.dispose();
  }

  private async ask(subject: Subject): Promise<Answer> {
    const client = this.client();
    if (!client?.isRunning()) return { note: "Assay is not running." };
    try {
      return await client.sendRequest<Answer>("assay/page", subject);
    } catch (error) {
      const isOutdated = error instanceof ResponseError && error.code === LSPErrorCodes.ContentModified;
      return { note: isOutdated ? "The model has changed." : `There is no page: ${(error as Error).message}.` };
    }
  }

  private createPanel(): vscode.WebviewPanel {
    const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    const options = { enableScripts: true, localResourceRoots: [], retainContextWhenHidden: true };
    const panel = vscode.window.createWebviewPanel("assay.page", "Story", place, options);
    panel.webview.onDidReceiveMessage((message: Message) => {
      if (message.kind === "ready") this.setNote(this.note);
      else void this.goTo(message.file, message.line);
    });
    panel.onDidDispose(() => {
      this.panel = undefined;
      this.subject = undefined;
      this.html = "";
    });
    return panel;
  }

  /** The same page is not loaded again, so that the reader keeps their place in it. */
  private setHtml(html: string): void {
    if (!this.panel || html === this.html) return;
    this.html = html;
    this.panel.webview.html = html.replace("</body>", () => `${this.additions}</body>`);
  }

  private setNote(note: string): void {
    this.note = note;
    void this.panel?.webview.postMessage({ note });
  }

  private async goTo(file: string, line: number): Promise<void> {
    const address = this.files[file];
    if (!address) return;
    const uri = vscode.Uri.parse(address);
    const shown = vscode.window.visibleTextEditors.find((editor) => editor.document.uri.toString() === uri.toString());
    const selection = new vscode.Range(line - 1, 0, line - 1, 0);
    await vscode.window.showTextDocument(uri, { viewColumn: shown?.viewColumn ?? vscode.ViewColumn.One, selection });
  }
}
