"use strict";

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @param {import("vscode").ExtensionContext} context */
exports.activate = (context) => {
  const [command, ...args] = vscode.workspace.getConfiguration("kad").get("command", ["kad", "lsp"]);
  const client = new LanguageClient("kad", { command, args }, { documentSelector: ["kad"] });
  context.subscriptions.push(client);
  return client.start();
};
