// A live context stays suspended in a headless Firefox.
const isOffline = navigator.userAgent.includes('Firefox');
const context = isOffline ? new OfflineAudioContext(1, 128, 48_000) : new AudioContext();
await context.audioWorklet.addModule('/core.js');
const node = new AudioWorkletNode(context, 'core');
node.onprocessorerror = ({ message }) => reportError(new Error(message));
node.port.onmessage = ({ data }) => console.log(`result ${JSON.stringify(data)}`);
node.connect(context.destination);
if (isOffline) await context.startRendering();
