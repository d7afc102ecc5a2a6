export default { user: ['GET /users/me/export'] };
