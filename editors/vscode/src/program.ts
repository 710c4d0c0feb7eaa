// Which program the settings name, and whether it will do.

import { type ExecFileException, execFile } from "node:child_process";
import { homedir } from "node:os";
import * as path from "node:path";
import { promisify } from "node:util";
import * as vscode from "vscode";

export interface Program {
  command: string;
  args: string[];
  options: { cwd: string };
}

const PATIENCE_MS = 20_000;

export function chosenProgram(): Program {
  const settings = vscode.workspace.getConfiguration("assay");
  const named = settings.get<string>("path")?.trim() || "assay";
  // Windows looks for a program in the working folder first, and an untrusted one must not supply it.
  const folder = vscode.workspace.isTrusted ? vscode.workspace.workspaceFolders?.[0]?.uri.fsPath : undefined;
  const cwd = folder ?? homedir();
  const expanded = named.startsWith("~/") ? path.join(homedir(), named.slice(2)) : named;
  const isBareName = path.basename(expanded) === expanded;
  return {
    command: isBareName ? expanded : path.resolve(cwd, expanded),
    args: ["lsp", ...settings.get<string[]>("arguments", [])],
    options: { cwd },
  };
}

/** Why the program cannot serve, if it cannot. With `--help` last, it checks its arguments and ends. */
export async function problemWith({ command, args, options }: Program): Promise<string | undefined> {
  try {
    const { stdout } = await promisify(execFile)(command, [...args, "--help"], { ...options, timeout: PATIENCE_MS });
    return stdout.includes("--clientProcessId")
      ? undefined
      : `"${command}" is not Assay. Check the setting assay.path.`;
  } catch (error) {
    const { code, stderr, message } = error as ExecFileException;
    if (code === "ENOENT") {
      return `The program "${command}" was not found. Install Assay, or give its place in the setting assay.path.`;
    }
    const reason = stderr?.split("\n")[0] || message;
    return `"${command}" cannot be started: ${reason}. Check the settings assay.path and assay.arguments.`;
  }
}
