export default {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.ts'],
  extensionsToTreatAsEsm: ['.ts'],
  transform: {
    '\\.ts$': [
      'ts-jest',
      {
        useESM: true,
        tsconfig: {target: 'ES2023', module: 'ESNext', isolatedModules: true, esModuleInterop: true, rootDir: '.'},
      },
    ],
  },
  moduleNameMapper: {'^(\\.{1,2}/.*)\\.js$': '$1'},
  // Most tests start the built command several times, and CI machines can be slow.
  testTimeout: 120_000,
  maxWorkers: 2,
}
