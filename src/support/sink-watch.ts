/** While compiled code calls a `TextWriter`, `before` hands JavaScript the live numbers, which only a sink could see. */
export const sinkWatch: { before: (() => void) | undefined } = { before: undefined };
