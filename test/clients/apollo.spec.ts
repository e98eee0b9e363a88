import { listen, recipe, startApp, startMock, userOf } from './client.fixture';
import { TestBed } from '@angular/core/testing';
import * as apolloClient from '@apollo/client';
import * as apolloAngular from 'apollo-angular';
import * as apolloHttp from 'apollo-angular/http';
import { buildSchema, graphql, GraphQLError } from 'graphql';
import assert from 'node:assert/strict';
import { json } from 'node:stream/consumers';
import { describe, it } from 'node:test';
import { firstValueFrom } from 'rxjs';

const { needsRefresh, provideGraphql } = recipe('provideGraphql', {
  '@apollo/client': apolloClient,
  'apollo-angular': apolloAngular,
  'apollo-angular/http': apolloHttp,
});

const schema = buildSchema('type Query { greeting(word: String!): String! }');
const query = apolloAngular.gql`query ($word: String!) { greeting(word: $word) }`;

/** An app, and a GraphQL server that reports a dead token inside a 200. */
async function startGraphql(t) {
  const mock = await startMock(t);
  const { url } = await listen(t, async (request, response) => {
    const { query: source, variables: variableValues } = (await json(request)) as any;
    const user = request.headers.authorization ? await userOf(mock, request) : 'guest';
    const greeting = ({ word }) => {
      if (user) return `${word}, ${user}`;
      throw new GraphQLError('Dead token.', { extensions: { code: 'UNAUTHENTICATED' } });
    };
    const result = await graphql({ schema, source, variableValues, rootValue: { greeting } });
    response.setHeader('Content-Type', 'application/json').end(JSON.stringify(result));
  });
  const app = startApp(t, mock, provideGraphql(url), { apiUrl: [mock.url, url], needsRefresh });
  const greet = async (word: string) => {
    const answer = TestBed.inject(apolloAngular.Apollo).query<any>({ query, variables: { word } });
    return (await firstValueFrom(answer)).data.greeting;
  };
  return { ...app, mock, greet };
}

describe("the manual's recipe for Apollo Angular", () => {
  it('renews once for queries that are refused inside a 200', async (t) => {
    const { logIn, mock, greet } = await startGraphql(t);
    await logIn('demo');
    await mock.expire();
    assert.deepEqual(await Promise.all([greet('Hi'), greet('Ho')]), ['Hi, demo', 'Ho, demo']);
    assert.equal((await mock.counts()).refreshes, 1);
  });

  it('answers nobody from the cache of another', async (t) => {
    const { session, logIn, greet } = await startGraphql(t);
    assert.equal(await greet('Hi'), 'Hi, guest');
    await logIn('demo');
    assert.equal(await greet('Hi'), 'Hi, demo');
    await logIn('other');
    assert.equal(await greet('Hi'), 'Hi, other');
    await session.logout();
    assert.equal(await greet('Hi'), 'Hi, guest');
  });
});
