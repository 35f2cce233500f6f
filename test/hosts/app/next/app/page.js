'use client';

import { useEffect } from 'react';
import { run } from '../browser.js';

export default function Page() {
  useEffect(() => void run(), []);
  return null;
}
