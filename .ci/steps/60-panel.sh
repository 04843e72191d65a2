npm run test:panel
