export type { TestClient, TestResponse } from './client.js';
export type { TestRequest } from './request.js';
export { testApp, type TestApp } from './test-app.js';
