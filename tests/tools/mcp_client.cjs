// Calls `mergefix mcp` through the official client, and prints the answers as one JSON array.
// The arguments are the executable, and a JSON array of [tool, input] pairs.
const { Client } = require("@modelcontextprotocol/sdk/client/index.js");
const { StdioClientTransport } = require("@modelcontextprotocol/sdk/client/stdio.js");

async function main(command, calls) {
  const client = new Client({ name: "test", version: "1" });
  await client.connect(new StdioClientTransport({ command, args: ["mcp"], env: process.env }));
  const answers = [];
  for (const [name, input] of JSON.parse(calls)) {
    answers.push(await (name === "list" ? client.listTools() : client.callTool({ name, arguments: input })));
  }
  await client.close();
  console.log(JSON.stringify(answers));
}

main(...process.argv.slice(2));
