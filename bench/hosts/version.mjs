export function version() {
  return navigator.userAgent.replace('/', ' ');
}
