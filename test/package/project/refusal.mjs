const { Arena } = await import(process.argv[2]);
try {
  new Arena(64).alloc(128);
} catch (error) {
  console.log(error.stack);
}
