import { bootstrapApplication } from '@angular/platform-browser';
import { config } from './config';
import { Root } from './pages';

bootstrapApplication(Root, config).catch((error) => console.error(error));
