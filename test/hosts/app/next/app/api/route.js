import { probe } from '../../probe.js';

export async function GET() {
  return Response.json(await probe());
}
