const worker = new Worker(location.search.slice(1), { type: 'module' });
worker.onmessage = ({ data }) => console.log(`result ${JSON.stringify(data)}`);
worker.onerror = ({ message }) => reportError(new Error(message));
