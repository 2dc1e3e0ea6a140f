import { browserHistory, createRouter, redirect } from 'apollo-rxbus/router';
import { routes } from './routes.generated.js';

const outlet = document.querySelector('#page')!;
export const router = createRouter({ routes, history: browserHistory(), outlet });
router.intercept(({ to }) =>
  to.meta.signIn && !sessionStorage.guest ? redirect('/sign-in') : true,
);
