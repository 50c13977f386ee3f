import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { createMessageConnection } from 'vscode-jsonrpc/node';

/** The code that an editor shows over the name after each comment that says "hover" in a file. */
export async function hoversIn(file) {
  const server = spawn(process.execPath, ['node_modules/typescript/bin/tsc', '--lsp', '--stdio'], {
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  const connection = createMessageConnection(server.stdout, server.stdin);
  connection.onRequest(() => null);
  connection.listen();
  try {
    const [uri, text] = [pathToFileURL(file).href, readFileSync(file, 'utf8')];
    const capabilities = { textDocument: { hover: { contentFormat: ['markdown'] } } };
    await connection.sendRequest('initialize', { processId: process.pid, rootUri: null, capabilities });
    await connection.sendNotification('initialized', {});
    await connection.sendNotification('textDocument/didOpen', {
      textDocument: { uri, text, languageId: 'typescript', version: 1 },
    });
    const hovers = [];
    for (const [line, source] of text.split('\n').entries()) {
      for (const { index, 0: marker } of source.matchAll(/\/\* hover \*\/ /g)) {
        const position = { line, character: index + marker.length };
        const { contents } = await connection.sendRequest('textDocument/hover', { textDocument: { uri }, position });
        hovers.push(/```\w+\n(.*?)\n```/s.exec(contents.value)[1]);
      }
    }
    return hovers;
  } finally {
    connection.dispose();
    server.stdin.end();
  }
}
