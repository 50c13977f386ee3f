import { serve } from 'flatarena';
import { jobs } from '../../parallel/closing-jobs.js';

// As for a site that may store nothing.
if (self.name === 'refused') navigator.locks.request = () => Promise.reject(new DOMException('', 'SecurityError'));
serve(jobs, self);
