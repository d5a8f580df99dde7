// Starts `horntype lsp` for Prolog files.
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

async function start() {
  const command = vscode.workspace.getConfiguration("horntype").get("path");
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "prolog" }));
  client = new LanguageClient("horntype", { command, args: ["lsp"] }, { documentSelector });
  try {
    await client.start();
  } catch {
    vscode.window.showErrorMessage(`Could not start ${command}. Install horntype, or set horntype.path.`);
  }
}

async function stop() {
  if (client?.isRunning()) await client.stop();
}

async function restart() {
  await stop();
  await start();
}

exports.activate = (context) => {
  context.subscriptions.push(
    vscode.commands.registerCommand("horntype.restart", restart),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("horntype") && restart()),
  );
  return start();
};

exports.deactivate = stop;
