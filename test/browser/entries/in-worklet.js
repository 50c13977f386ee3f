const context = new AudioContext();
await context.audioWorklet.addModule('/core.js');
const { port } = new AudioWorkletNode(context, 'core');
port.onmessage = ({ data }) => console.log(`result ${JSON.stringify(data)}`);
port.postMessage('run');
