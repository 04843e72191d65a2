npm run test:workbench
