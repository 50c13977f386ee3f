/** What the page's address or the command line names, in whichever host loads the bundle. */
export const TASK: string =
  typeof document === 'object' ? decodeURIComponent(location.search.slice(1)) : process.argv[2];
