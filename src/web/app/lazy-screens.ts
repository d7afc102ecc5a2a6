import { lazy } from 'react';

// Fetched at once, though not waited for: the user may need a screen after the network has gone.
const people = import('../people/PeopleScreen.tsx');
const person = import('../people/PersonScreen.tsx');
const search = import('../search/SearchScreen.tsx');
const settings = import('../settings/SettingsScreen.tsx');
// A failure is shown when its screen is opened.
void Promise.allSettled([people, person, search, settings]);

export const PeopleScreen = lazy(async () => ({ default: (await people).PeopleScreen }));
export const PersonScreen = lazy(async () => ({ default: (await person).PersonScreen }));
export const ActionsScreen = lazy(async () => ({
  default: (await import('../action-items/ActionsScreen.tsx')).ActionsScreen,
}));
export const AskScreen = lazy(async () => ({ default: (await import('../ask/AskScreen.tsx')).AskScreen }));
export const PrintScreen = lazy(async () => ({ default: (await import('../exporting/PrintScreen.tsx')).PrintScreen }));
export const SearchScreen = lazy(async () => ({ default: (await search).SearchScreen }));
export const SettingsScreen = lazy(async () => ({ default: (await settings).SettingsScreen }));
