import { serve } from 'flatarena';
import { jobs } from './jobs.js';

serve(jobs, self);
