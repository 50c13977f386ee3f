// The task of tinypool.
export default (): number => 2;
